"""Exact clearing of trees by message passing."""
