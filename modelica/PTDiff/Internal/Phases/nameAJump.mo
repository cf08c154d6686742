within PTDiff.Internal.Phases;
function nameAJump "Note a jump that a linear corrector took, but not motion that set in abruptly"
  input State s0 "State before";
  input Real h "The step to the sample";
  input Real u "The sample";
  input Boolean abrupt "= true, if it left the band abruptly";
  input Real slope "The estimate of the first derivative";
  output State s = s0 "State after";
protected
  Real change = u - s0.clock.u "Of the input";
algorithm
  // Only the next sample shows which it was: motion goes on the way that it leapt.
  if s.screen.leap <> 0 and s.notes.jumpedAt >= never then
    if (change - s.screen.slope*h)/s.screen.leap < 0.5 then
      s.notes.jumpedAt := s.clock.t;
      s.notes.jump := abs(s.screen.leap);
    end if;
  end if;
  // The return of a lag that such motion has left is no leap.
  s.screen.leap := if abrupt and s.calm.samples > 0 then change - slope*h else 0;
  s.screen.slope := slope;
end nameAJump;
