within PTDiff.Internal;
function reportOn "What a block shows of a state"
  input State s "State";
  output Report report "Report";
algorithm
  report := Report(started=s.phase <> Phase.Waiting, converged=s.converged, outliers=s.outliers,
    restarts=s.restarts, lastRestart=s.lastRestart, lostAt=s.notes.lostAt, farUpAt=s.notes.farUpAt,
    jumpedAt=s.notes.jumpedAt, jump=s.notes.jump, fitStep=s.notes.fitStep, gap=s.notes.gap,
    excess=Adaptation.excess(s), stairPeriod=s.stairs.period, releaseTime=s.startUp.releaseTime);
end reportOn;
