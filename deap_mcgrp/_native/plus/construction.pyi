from ..common.neighbours import Neighbours

def scan_paths(near: Neighbours) -> list[int]:
    """Each vehicle starts with the farthest task left, and takes the nearest until it is full."""
