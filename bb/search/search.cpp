// The search is not built yet.
