within PTDiff.Internal;
type Phase = enumeration(
    Waiting "For a first sample",
    Base "The base alone, for ever",
    Redesign "The time-varying gain",
    Limit "Its limit kappa -> infinity, where the step is too long to follow it",
    Acquiring "The least-squares fit",
    Tracking "The corrector that follows the start-up",
    Recovering "Both, after an upset") "What moves the estimates";
