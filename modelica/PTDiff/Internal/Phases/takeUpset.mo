within PTDiff.Internal.Phases;
function takeUpset "Screen the sample, and deal with it if it is an outlier or a jump"
  extends partialPhase;
  input Real residual "By how much the estimates missed the sample";
  input Real band "By how much they may";
  output Boolean upset "= true, if the sample has been dealt with";
protected
  Verdict verdict "What to do with the sample";
algorithm
  (s, verdict) := screen(d, s0, t, residual, band);
  upset := verdict <> Verdict.Take;
  if verdict == Verdict.Jump then
    (s, x, steps) := jumpTo(d, s, x0, steps0, t, u);
    s := Machine.onJump(d, s);
  end if;
end takeUpset;
