within PTDiff.Internal.Phases;
function watch "Note whether the residual was inside its band"
  input Design d "The design";
  input State s0 "State before";
  input Real h "The step";
  input Boolean calm "= true, if it was";
  input Boolean mayConverge "= false, while a fit has not handed over";
  output State s = s0 "State after";
algorithm
  if calm then
    s.calm.duration := s.calm.duration + h;
    s.calm.samples := min(s.calm.samples + 1, d.order + 1);
    s.calm.settled := s.calm.settled
      or mayConverge and s.calm.samples > d.order and s.calm.duration*s.gain.kappa >= nearly*d.dwell;
  else
    s := unsettle(s0);
    if not d.linear and (s.phase == Phase.Tracking or s.phase == Phase.Base and s0.calm.settled) then
      s.notes.lostAt := min(s.notes.lostAt, s.clock.t);
    end if;
  end if;
end watch;
