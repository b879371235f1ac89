"""Weber's law for animals that move freely, by least squares on their own positions:

    x_i(t + s) − x_i(t) = b ∇C_i / (c0 + C_i)^α + nuisance,    C_i = Σ_{j≠i} exp(−r_ij² / 2σ²)

scales → steps → neighbours and nuisance → the social tests, the law and its curves → `Response`
"""
