def inside(cx, cy):
    x = y = 0.0
    for _ in range(100):
        if x * x + y * y > 4.0:
            return False
        x, y = x * x - y * y + cx, 2.0 * x * y + cy
    return True


print(sum(inside(i / 200.0 - 2.0, j / 200.0 - 1.25) for i in range(500) for j in range(500)))
