"""Members that have learnt from other series than the one they forecast: the chain's, or the world's."""
