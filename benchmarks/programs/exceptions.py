class NoChangeError(Exception):
    pass


class FactorError(Exception):
    pass


def change(coins, amount):
    while amount:
        if coins is None:
            raise NoChangeError
        coin, rest = coins
        if coin <= amount:
            try:
                return 1 + change(coins, amount - coin)
            except NoChangeError:
                pass
        coins = rest
    return 0


def least_factor(n):
    try:
        for d in range(2, 21):
            if n % d == 0:
                raise FactorError(d)
    except FactorError as found:
        return found.args[0]
    return 0


def main():
    coins = 0
    for amount in range(1, 601):
        try:
            coins += change((50, (26, (14, (6, None)))), amount)
        except NoChangeError:
            continue
    print(coins, sum(map(least_factor, range(1, 500_001))))


main()
