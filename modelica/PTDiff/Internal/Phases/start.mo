within PTDiff.Internal.Phases;
function start "Take the first sample"
  input Design d "The design";
  input State s0 "State before the sample";
  input Real t "Time of the sample";
  input Real u "The sample";
  output State s "State after it";
algorithm
  s := restart(d, s0, t);
  s.started := true;
  s.t := t;
  if d.acquires then
    s := startFit(d, s, t, u);
  end if;
end start;
