#!/usr/bin/python3
"""responses.py N P M: seconds that scikit-learn takes to choose a lambda for each of M responses
to an N x P matrix in memory, among 50."""
import json
import sys
import timeit

import numpy as np
from sklearn.linear_model import RidgeCV

n, p, m = map(int, sys.argv[1:4])
rng = np.random.default_rng(0)
X = rng.standard_normal((n, p))
Y = X @ rng.standard_normal((p, m)) + np.sqrt(p) * rng.standard_normal((n, m))
model = RidgeCV(np.logspace(-3, 6, 50), alpha_per_target=True)
print(json.dumps({"ridgecv": min(timeit.repeat(lambda: model.fit(X, Y), number=1, repeat=2))}))
