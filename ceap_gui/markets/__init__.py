"""One subpackage per market: a scenario goes in, a checked result comes out."""
