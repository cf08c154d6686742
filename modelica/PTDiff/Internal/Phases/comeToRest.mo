within PTDiff.Internal.Phases;
function comeToRest "End the decay of whatever would otherwise go on into subnormal numbers"
  input Design d "The design";
  input State s0 "State before";
  input Real x0[:] "Filter states and differences";
  input Real u "The sample";
  input Real residual "By how much the estimates missed it";
  output State s = s0 "State after";
  output Real x[size(x0, 1)] = x0 "Filter states and differences after it";
algorithm
  if abs(residual) > 0 then
    x := zeros(size(x0, 1));
    x[d.nf + 1] := u;
  end if;
  s.gain.change := if s.gain.change < tiny then 0 else s.gain.change;
  s.gain.lag := if abs(s.gain.lag) < tiny then 0 else s.gain.lag;
  s.calm.slip := if abs(s.calm.slip) < tiny then 0 else s.calm.slip;
  s.calm.smoothness := if abs(s.calm.smoothness) < tiny then 0 else s.calm.smoothness;
end comeToRest;
