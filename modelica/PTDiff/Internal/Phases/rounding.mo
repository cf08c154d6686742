within PTDiff.Internal.Phases;
function rounding "The noise that floating point adds to a sample and to its time"
  input Design d "The design";
  input Real x[:] "Filter states and differences";
  input Real t "Time of the sample";
  input Real u "The sample";
  output Real noise "Its size";
algorithm
  noise := eps*(abs(u) + abs(t*slopeOf(d, x)));
end rounding;
