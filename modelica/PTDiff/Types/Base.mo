within PTDiff.Types;
type Base = enumeration(
    Auto "Menard if L = 0, Seeber if order + filterOrder = 1, otherwise Linear or Levant",
    Linear "Linear; unbounded gain",
    Levant "Levant's; unbounded gain",
    Seeber "Seeber's; bounded gain, order + filterOrder = 1",
    Menard "Menard's; bounded gain, L = 0",
    Bounded "Ours; bounded gain, order + filterOrder from 2 to 4")
  "Base corrector: those of the paper's Table 1, and a bounded one";
