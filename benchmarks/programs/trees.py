"""A tree is None or (left, key, right, height)."""

import gc

gc.set_threshold(100_000, 20, 100)  # As the engine does while a program runs.


def height(tree):
    return tree[3] if tree else 0


def node(left, key, right):
    hl = left[3] if left else 0
    hr = right[3] if right else 0
    return (left, key, right, hl + 1 if hl > hr else hr + 1)


def balance(left, key, right):
    hl = left[3] if left else 0
    hr = right[3] if right else 0
    if hl > hr + 1:
        ll, lk, lr, _ = left
        if height(lr) > height(ll):
            a, k, b, _ = lr
            return node(node(ll, lk, a), k, node(b, key, right))
        return node(ll, lk, node(lr, key, right))
    if hr > hl + 1:
        rl, rk, rr, _ = right
        if height(rl) > height(rr):
            a, k, b, _ = rl
            return node(node(left, key, a), k, node(b, rk, rr))
        return node(node(left, key, rl), rk, rr)
    return node(left, key, right)


def insert(x, tree):
    if tree is None:
        return (None, x, None, 1)
    left, key, right, _ = tree
    if x < key:
        return balance(insert(x, left), key, right)
    if x > key:
        return balance(left, key, insert(x, right))
    return tree


def mem(x, tree):
    while tree:
        left, key, right, _ = tree
        if x == key:
            return True
        tree = left if x < key else right
    return False


def total(tree):
    return total(tree[0]) + tree[1] + total(tree[2]) if tree else 0


def main():
    tree = None
    for i in range(1, 100_001):
        tree = insert(i * 7919 % 200_003, tree)
    found = sum(mem(i, tree) for i in range(1, 200_001))
    print(height(tree), found, total(tree))


main()
