within PTDiff.Internal.Phases;
function estimate "The derivatives at a time, not before the last sample that was taken"
  input Design d "The design";
  input State s "State";
  input Real x[:] "Filter states and differences";
  input Real steps[:] "The latest steps";
  input Real t "Time";
  output Real z[size(steps, 1) - 1] "Estimates";
protected
  Real ahead = t - s.clock.t "Time since that sample";
  Real held[size(steps, 1) - 1] "Estimates at that sample";
algorithm
  z := Differences.toDerivatives(x[d.nf + 1:size(x, 1)], steps, ahead);
  if d.order > 1 and isPause(s, t) then
    // A polynomial runs away: hold it once L can outweigh the change that it foresees.
    held := Differences.toDerivatives(x[d.nf + 1:size(x, 1)], steps, 0);
    if abs(z[2] - held[2]) <= d.bound*Adaptation.scale(d, s)*ahead^d.order then
      z := held;
      z[1] := held[1] + ahead*held[2];
    end if;
  end if;
end estimate;
