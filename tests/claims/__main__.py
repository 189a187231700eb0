"""`python -m tests.claims FIRST LAST` checks a range of seeds and counts the sentences of each kind."""

import sys
from collections import Counter

from tests.claims.checking import check_market
from tests.claims.markets import market
from tests.claims.reading import CLAIMS

counts = Counter()
for seed in range(int(sys.argv[1]), int(sys.argv[2])):
    try:
        counts.update(check_market(market(seed)))
    except AssertionError as error:
        counts["FAILED"] += 1
        print(seed, error, file=sys.stderr)
unsaid = [check.__name__ for _, check in CLAIMS if not counts[check.__name__]]
print(counts.total(), dict(counts), "never said:", unsaid, file=sys.stderr)  # CBC fills standard output
