"""The fused ridge (Bilgrau et al. 2020): a precision matrix for each group, drawn together."""
