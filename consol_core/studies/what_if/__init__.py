"""A run tests its own simplifications: it solves its places again under each alternative that applies."""
