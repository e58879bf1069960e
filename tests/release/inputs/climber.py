"""A user's algorithm. Its points come from plain arithmetic, which no library's version changes."""


def optimise(cost, lower, upper, evaluations, seed):
    state, best, least = seed, (lower + upper) / 2, float("inf")
    for _ in range(evaluations):
        point = best.copy()
        for _ in range(3):
            state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
            place, share = (state >> 20) % len(point), (state >> 40) / 2**24
            point[place] = lower[place] + share * (upper[place] - lower[place])
        if (value := cost(point)) <= least:
            best, least = point, value
