// The active cell and the range around it. Both hold on to their rows when others add, delete or move rows.

const within = (value, count) => Math.max(0, Math.min(count - 1, value));

export class Selection {
  // Each is {x, y} in the view, with the row and column that stand there.
  active = { x: 0, y: 0 };
  corner = { x: 0, y: 0 };
  // Where a run of Tab began: Enter returns to that column.
  #tabbedFrom = null;

  constructor(view) {
    this.view = view;
  }

  get row() {
    return this.active.row;
  }

  get column() {
    return this.active.column;
  }

  get range() {
    const { active, corner } = this;
    const [top, bottom] = [Math.min(active.y, corner.y), Math.max(active.y, corner.y)];
    return { top, bottom, left: Math.min(active.x, corner.x), right: Math.max(active.x, corner.x) };
  }

  get rows() {
    return this.view.rows.slice(this.range.top, this.range.bottom + 1);
  }

  get columns() {
    return this.view.columns.slice(this.range.left, this.range.right + 1);
  }

  get wholeRows() {
    return this.columns.length === this.view.columns.length;
  }

  #at(x, y) {
    const { rows, columns } = this.view;
    const place = { x: within(x, columns.length), y: within(y, rows.length) };
    return { ...place, row: rows[place.y], column: columns[place.x] };
  }

  /** Find the same cells again after the view has changed. */
  follow() {
    const again = ({ x, y, row, column }) => {
      const foundX = this.view.columns.findIndex(({ name }) => name === column?.name);
      const foundY = this.view.rows.indexOf(row);
      return this.#at(foundX < 0 ? x : foundX, foundY < 0 ? y : foundY);
    };
    [this.active, this.corner] = [again(this.active), again(this.corner)];
  }

  goTo(x, y, extend = false) {
    this.corner = this.#at(x, y);
    if (!extend) this.active = this.corner;
    this.#tabbedFrom = null;
  }

  span(left, top, right, bottom) {
    this.goTo(left, top);
    this.goTo(right, bottom, true);
  }

  step(across, down, extend = false) {
    const { x, y } = extend ? this.corner : this.active;
    this.goTo(x + across, y + down, extend);
  }

  /** To the edge of the block of filled cells, or to the next filled cell. */
  leap(across, down, extend = false) {
    const { rows, columns, sheet } = this.view;
    let { x, y } = extend ? this.corner : this.active;
    const exists = (x, y) => rows[y] && columns[x] && (!down || rows[y] !== sheet.blank);
    const filled = (x, y) => exists(x, y) && (columns[x].derived || rows[y].text(columns[x]) !== "");
    const inBlock = filled(x, y) && filled(x + across, y + down);
    while (inBlock ? filled(x + across, y + down) : exists(x + across, y + down)) {
      [x, y] = [x + across, y + down];
      if (!inBlock && filled(x, y)) break;
    }
    this.goTo(x, y, extend);
  }

  /** Returns false at either end of the grid, where Tab leaves it. */
  tab(direction) {
    const { rows, columns } = this.view;
    const from = this.#tabbedFrom ?? this.active.x;
    const place = this.active.y * columns.length + this.active.x + direction;
    if (place < 0 || place >= rows.length * columns.length) return false;
    const sameRow = Math.floor(place / columns.length) === this.active.y;
    this.goTo(place % columns.length, Math.floor(place / columns.length));
    if (sameRow) this.#tabbedFrom = from;
    return true;
  }

  enter(direction) {
    this.goTo(this.#tabbedFrom ?? this.active.x, this.active.y + direction);
  }
}
