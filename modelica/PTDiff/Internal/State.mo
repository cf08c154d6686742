within PTDiff.Internal;
record State "What the block remembers beside its arrays"
  Phase phase "What moves the estimates";
  Groups.Timing clock "When the samples came";
  Groups.Deadline startUp "The way to the deadline";
  Groups.Screen screen "The evidence on outliers";
  Groups.Calm calm "The evidence for converged";
  Groups.Gain gain "The adaptive gain";
  Groups.Counts counts "The evidence that the input comes in counts";
  Groups.Stairs stairs "The evidence that the input is held";
  Groups.Notes notes "What the warnings tell of";

  Integer outliers "Samples set aside";
  Integer restarts "Restarts of the deadline by recover";
  Real lastRestart "Time of the last";
end State;
