"""The five papers, reproduced with the product's own models. Run scripts/validate.py."""
