"""NSGA-II's ranks and crowding distances, compiled since no thread can share this work."""

from libc.math cimport INFINITY


def fronts(list points not None):
    """The efficient non-dominated sort of Zhang et al. (2015), with a binary search."""
    cdef list found = [], front
    points = [tuple([float(value) for value in point]) for point in points]  # ranks are by floats
    cdef Py_ssize_t low, high, middle
    for index in sorted(range(len(points)), key=points.__getitem__, reverse=True):
        low, high = 0, len(found)
        while low < high:
            middle = (low + high) // 2
            if is_beaten(points[index], found[middle], points):
                low = middle + 1
            else:
                high = middle
        if low == len(found):
            found.append([])
        front = found[low]
        front.append(index)
    return found


def crowding_distances(list front not None):
    cdef Py_ssize_t at, last = len(front) - 1
    cdef list column, distances = [0.0] * len(front), order = list(range(len(front)))
    cdef list columns = [list(values) for values in zip(*front)]
    cdef double norm, gap
    for column in columns:
        order.sort(key=column.__getitem__, reverse=True)
        distances[order[0]] = distances[order[last]] = INFINITY
        norm = len(columns) * <double>(column[order[0]] - column[order[last]])
        for at in range(1, last if norm else 0):
            gap = column[order[at - 1]] - column[order[at + 1]]
            distances[order[at]] += gap / norm
    return distances


cdef bint is_beaten(tuple point, list front, list points) except -1:
    """By one of the front, all of which come before the point in lexicographic order."""
    cdef tuple other
    cdef Py_ssize_t goal
    for index in reversed(front):
        other = points[index]
        if len(other) != len(point):
            raise ValueError("the points differ in length")
        for goal in range(1, len(point)):
            if <double>other[goal] < <double>point[goal]:
                break
        else:
            return other != point
        if len(point) == 2:  # then the last of a front is its best in the second
            break
    return False
