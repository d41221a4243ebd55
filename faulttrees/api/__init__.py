"""The REST API of trees and dependence diagrams."""
