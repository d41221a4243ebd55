from rest_framework import pagination


class Pagination(pagination.LimitOffsetPagination):
    default_limit = 500
    max_limit = 5000
