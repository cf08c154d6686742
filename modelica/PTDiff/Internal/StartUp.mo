within PTDiff.Internal;
type StartUp = enumeration(
    None "Nothing: the base runs alone",
    Redesign "The paper's time-varying gain",
    Fit "A least-squares fit",
    Both "The redesign, then a fit") "What brings the error down by Tc";
