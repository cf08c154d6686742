within PTDiff.Internal.Phases;
function start "Take the first sample"
  input Design d "The design";
  input Real t "Time of the sample";
  input Real u "The sample";
  output State s "State after it";
  output Real x[size(d.levant, 1)] "Filter states and differences after it";
algorithm
  x := cat(1, zeros(d.nf), d.zStart);
  if d.initFromInput then
    x[d.nf + 1] := u;
  end if;
  s := Machine.onRestart(d, unstarted(if d.linear and not d.noise > 0 then 0 else 1), t);
  s.clock.t := t;
  s.clock.u := u;
  if Machine.fitRuns(s) then
    s := Machine.onFirstOfFit(d, s);
  end if;
end start;
