"""The diagram and outline editors of fault trees and dependence diagrams, and their drawings in reports."""
