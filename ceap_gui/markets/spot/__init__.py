"""The spot market: the continuous energy allocation problem (CEAP)."""
