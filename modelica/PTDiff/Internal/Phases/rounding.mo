within PTDiff.Internal.Phases;
function rounding "The noise that floating point adds to a sample and to its time"
  input Design d "The design";
  input Real x[:] "Filter states and differences";
  input Real t "Time of the sample";
  input Real u "The sample";
  output Real noise = eps*abs(u) "Its size";
algorithm
  if d.order > 0 then
    noise := noise + eps*abs(t*x[d.nf + 2]);
  end if;
end rounding;
