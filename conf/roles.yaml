# The components that the kernel turns to by itself. Hydra does not compose this file.

# reference=auto and the contract checks ask this solver. Its work is bounded by a count, so that the answer
# does not depend on the machine.
prover:
  solver: exact
  exact:
    branchings: 100

# instance.format=auto takes this loader when no other recognises the file.
fallback_loader: table

# This policy reads the roadmap.* keys, which are its parameters.
policy: roadmap

# nrpkit.replan asks this task for its answer.
replan: replan

# What no solver takes, and the transformer that removes it. Together they keep the front as it is.
transformers:
  bundles: bundles
  together: combinations
  excludes: exclusions
  order: ancestral_order
