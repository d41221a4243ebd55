"""Fault trees and dependence diagrams as SVG, for the page, the download and the PDF.

`nodes` says what is drawn, `unfolding` turns shared logic into a plain tree of places, `tree` and `blocks` each lay
places out and draw them, `pages` splits either drawing over sheets of paper, and `window` picks the part of it for
a screen.
"""
