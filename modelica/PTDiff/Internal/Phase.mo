within PTDiff.Internal;
type Phase = enumeration(
    Base "The base alone, for ever",
    Redesign "The time-varying gain",
    Limit "Its limit kappa -> infinity, where the step is too long to follow it",
    Acquiring "The least-squares fit",
    Tracking "Levant's corrector, with its layer",
    Recovering "Both, after an upset") "What moves the estimates";
