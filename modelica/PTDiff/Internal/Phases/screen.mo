within PTDiff.Internal.Phases;
function screen "Find whether a sample is an outlier or the proof of a jump, and keep the counts"
  input Design d "The design";
  input State s0 "State before";
  input Real t "Time of the sample";
  input Real residual "By how much the estimates missed it";
  input Real band "By how much they may";
  output State s = s0 "State after";
  output Verdict verdict = Verdict.Take "What to do with the sample";
algorithm
  if d.recover == 0 then
    // While the redesign would have run, and so worked it off, an upset is an initial error.
    if d.startUp == StartUp.Fit and Machine.isEarly(s, d, t) and abs(residual) > nearMiss*band then
      verdict := Verdict.Jump;
    end if;
  elseif abs(residual) <= band then
    // A leap back from just outside the band is noise: an upset would have stayed outside.
    if s.screen.misses > 0 and abs(s.screen.miss) <= nearMiss*band
        and abs(s.screen.miss - residual) > band then
      s.screen.noisyUntil := t + d.Tc;
    end if;
    s.screen.misses := 0;
  else
    s.screen.misses := min(s.screen.misses + 1, d.recover);
    s.screen.miss := residual;
    if s.screen.misses < d.recover then
      verdict := Verdict.SetAside;
      s.outliers := s.outliers + 1;
      s.calm.settled := false;
    elseif t >= s.screen.noisyUntil or abs(residual) > nearMiss*band then
      verdict := Verdict.Jump;
      s.restarts := s.restarts + 1;
      s.lastRestart := t;
    end if;
  end if;
end screen;
