within PTDiff.Types;
type Base = enumeration(
    Auto "Menard if L = 0, Seeber if order + filterOrder = 1, otherwise Levant",
    Linear "Linear; unbounded gain",
    Levant "Levant's; unbounded gain",
    Seeber "Seeber's; bounded gain, order + filterOrder = 1",
    Menard "Menard's; bounded gain, L = 0") "Base corrector of the paper's Table 1";
