within PTDiff.Internal.Phases;
function countStairs "Look for the stairs of a slower sampler in the input"
  input Design d "The design";
  input State s0 "State before";
  input Real t "Time of the sample";
  input Real u "The sample";
  output State s = s0 "State after";
protected
  Real jump = abs(u - s0.stairs.given) "Change of the input";
algorithm
  if jump > 0 and s.stairs.count < plainStairs then
    // The counts of an encoder are stairs too, but the least noise covers them.
    s.stairs.count := if s.stairs.repeated and jump > noiseBand*d.unit*s.gain.least
      then s.stairs.count + 1 else 0;
    s.stairs.first := if s.stairs.count == 1 then t else s.stairs.first;
    s.stairs.period := if s.stairs.count == plainStairs
      then (t - s.stairs.first)/(plainStairs - 1) else 0;
  end if;
  s.stairs.given := u;
  s.stairs.repeated := not jump > 0;
end countStairs;
