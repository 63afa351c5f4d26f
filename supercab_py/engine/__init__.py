"""Numerics on arrays and small frozen types. Nothing here knows of cells.

| job | modules |
|---|---|
| models | `model` has delays, which `stages` turns into a plain `chain`; `limits` bounds both |
| at a time | `transient` chooses among `exponential`, `mixing` and `sparse_transient` |
| | which rest on `uniformisation`, `slow_modes` and `sparse_product` |
| in the long run | `steady` chooses among `dense_elimination`, `sparse_elimination`, `excursions` |
| | which give `weights`, in `wide` numbers where floats lack the range |
| other results | `mean_times`, `measures`, `hazard`, `paths`, `discrete`, `simulation` |
| about a chain | `graph`, `lumping`, `sojourns` |
| builders | `redundancy`, `logic`, `phases`, `custom` |
| without a chain | `expression`, `structure`, `lifetimes` |
| studies | `fitting`, `optimisation`, `uncertainty` |
| running | `batches`, `cluster`, `progress`, `cores`, `blas`, `compiled` |
"""
