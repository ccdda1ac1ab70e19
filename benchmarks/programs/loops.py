def chain(n):
    steps = 0
    while n != 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        steps += 1
    return steps


def gcd(a, b):
    while b:
        a, b = b, a % b
    return a


print(max(map(chain, range(1, 80_001))), sum(gcd(720720, n) for n in range(1, 400_001)))
