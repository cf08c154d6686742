within PTDiff.Internal.Phases;
function track "Follow the signal with the corrector, and under adapt move its gain"
  extends partialPhase;
  input Boolean resets "= true, if the Tc clock restarts at this sample";
protected
  Integer last = size(x0, 1) "Number of states";
  Real longer[size(steps0, 1)] "The steps with this one";
  Real rows[size(x0, 1)] "The step of each state";
  Real residual "By how much the estimates missed the sample";
  Real band "By how much they may";
  Real kappa = 1 "The adaptive gain for this step";
  Real unit = 0 "The size of a residual under noise alone";
  Real lag "A lag that has built up smoothly is the filter's, or for the gain to deal with";
  Boolean known "The noise is known";
  Boolean abrupt "The residual is beyond both the band and that lag";
  Boolean mayLag "The filter is fixed, or already as fast as the samples";
  Boolean upset "The sample was skipped, or restarted the deadline";
  Boolean due "The adaptive gain is to move";
  Boolean staying "It stays far up";
algorithm
  if d.linear then
    s := Counts.lookFor(d, s, u, t - s.clock.t);
  end if;
  known := Adaptation.knowsNoise(d, s);
  (longer, rows, residual, band) := predict(d, s, x0, steps0, t, u);
  if d.slack > 0 then
    // The slope is off by what the noise and the longest step leave in it.
    band := band + d.drift*s.gain.kappa*Adaptation.excess(s)*max(longer[1], s.clock.longest)
      + d.bound*Adaptation.scale(d, s)*longer[1]*s.clock.longest^d.order;
  end if;
  if d.linear then
    kappa := Adaptation.usable(d, s, longer);
    if kappa < 1 and longer[1] > s.clock.longest/2 and not s.notes.gap > 0 then
      s.notes.gap := max(longer[1], s.clock.longest);
    end if;
    for i in last:-1:1 loop
      unit := rows[i]*(d.layer[i]*kappa^i + unit);
    end for;
    unit := d.unit*sqrt(1 + unit);
    s := Adaptation.measureNoise(d, s, residual/unit);
  end if;
  lag := abs(s.gain.residual)*unit;
  if known and not resets and (abs(residual) > band + lag or s.screen.misses > 0) then
    (s, x, steps, upset) := takeUpset(d, s, x0, steps0, t, u, residual, band + lag);
    if upset then
      return;
    end if;
  end if;
  abrupt := known and abs(residual) > band + lag;
  if d.linear then
    s := nameAJump(s, longer[1], u, abrupt and longer[1] <= gapSteps*longer[2], slopeOf(d, x0));
  end if;
  if d.corrector == Corrector.Adaptive and d.order > 0 then
    s := Convergence.watchTheMotion(d, s, longer, u, slopeOf(d, x0), residual/unit);
  end if;

  x := correct(d, x0, u, rows, kappa);
  if d.omega > 0 and abs(residual) < tiny and u == s.clock.u then
    (s, x) := comeToRest(d, s, x, u, residual);
  end if;
  if isGap(s, t) then
    // Keep the gap out of the steps, where it would lend its weight to the next samples' noise.
    x[d.nf + 1:last] := Differences.toDifferences(
      Differences.toDerivatives(x[d.nf + 1:last], longer, 0), steps);
    s := move(s, t, u, gapSteps*s.clock.longest);
  else
    steps := longer;
    s := move(s, t, u, steps[1]);
  end if;
  if not resets then
    mayLag := d.corrector == Corrector.Linear or d.linear and kappa*d.omega*longer[1] > 1;
    s := watch(d, s, steps[1], if mayLag then not abrupt else abs(residual) <= band or not known, true);
  end if;
  if d.linear and not d.maxKappa > 1 then
    s.gain.residual := residual/unit;
  elseif d.linear then
    (s, due) := Adaptation.weigh(d, s, residual/unit, kappa*d.omega*longer[1],
      rounding(d, x, t, u));
    if due then
      (s, staying) := Adaptation.move(d, s, t, longer[1], slopeOf(d, x));
      s.notes.farUpAt := min(s.notes.farUpAt, if staying then t else never);
    end if;
  end if;
end track;
