within PTDiff.Types;
type Regularization = enumeration(
    Auto "Under any solver but forward Euler",
    Always "Under any solver",
    Never "The paper's equations under any solver")
  "When Blocks.Continuous does without the sign term, so that step control does not stall";
