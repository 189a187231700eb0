"""The balancing market: an aggregator buys flexibility at personalised prices."""
