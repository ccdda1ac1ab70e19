"""A list is None or (head, tail)."""

import gc

gc.set_threshold(100_000, 20, 100)  # As the engine does while a program runs.


def randoms(n, seed):
    acc = None
    for _ in range(n):
        acc = (seed, acc)
        seed = seed * 48271 % 2147483647
    return acc


def merge(xs, ys):
    acc = None
    while xs and ys:
        if xs[0] <= ys[0]:
            x, xs = xs
        else:
            x, ys = ys
        acc = (x, acc)
    rest = xs or ys
    while acc:
        x, acc = acc
        rest = (x, rest)
    return rest


def sort(items):
    if items is None or items[1] is None:
        return items
    left = right = None
    while items:
        x, items = items
        left, right = right, (x, left)
    return merge(sort(left), sort(right))


def digest(items):
    total = 0
    while items:
        x, items = items
        total = (total * 31 + x) % 1000003
    return total


print(digest(sort(randoms(150_000, 1))))
