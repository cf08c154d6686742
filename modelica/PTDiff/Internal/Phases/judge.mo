within PTDiff.Internal.Phases;
function judge "Decide what recover makes of a sample, and keep its counts"
  input Design d "The design";
  input State s0 "State before";
  input Real t "Time of the sample";
  input Real residual "By how much the estimates missed it";
  input Real band "By how much they may";
  output State s = s0 "State after";
  output Verdict verdict = Verdict.Take "What to do with the sample";
algorithm
  if abs(residual) <= band then
    // A leap back from just outside the band is noise: an upset would have stayed outside.
    if s.misses > 0 and abs(s.miss) <= nearMiss*band and abs(s.miss - residual) > band then
      s.noisyUntil := t + d.Tc;
    end if;
    s.misses := 0;
  else
    s.misses := min(s.misses + 1, d.recover);
    s.miss := residual;
    if s.misses < d.recover then
      verdict := Verdict.SetAside;
      s.outliers := s.outliers + 1;
      s.converged := false;
    elseif t >= s.noisyUntil or abs(residual) > nearMiss*band then
      verdict := Verdict.Restart;
      s.restarts := s.restarts + 1;
      s.lastRestart := t;
    end if;
  end if;
end judge;
