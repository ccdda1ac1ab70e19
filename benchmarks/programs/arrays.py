def primes(limit):
    composite, count = [False] * (limit + 1), 0
    for i in range(2, limit + 1):
        if not composite[i]:
            count += 1
            for j in range(i * i, limit + 1, i):
                composite[j] = True
    return count


def product(n, a, b):
    c = [[0] * n for _ in range(n)]
    for i in range(n):
        row = a[i]
        for j in range(n):
            total = 0
            for k in range(n):
                total += row[k] * b[k][j]
            c[i][j] = total
    return c


def main():
    n = 220
    a = [[i * j % 17 for j in range(n)] for i in range(n)]
    print(primes(3_000_000), product(n, a, a)[n - 1][n - 2])


main()
