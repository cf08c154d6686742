within PTDiff.Internal.Phases;
function track "Follow the signal with the corrector, and under adapt move its gain"
  extends partialPhase;
  input Boolean resets "= true, if the Tc clock restarts at this sample";
protected
  constant Real driftUnits = 4 "Bound on the error of a converged slope, in the noise's own unit";
  Integer last = size(x0, 1) "Number of states";
  Real longer[size(steps0, 1)] "The steps with this one";
  Real rows[size(x0, 1)] "The step of each state";
  Real residual "By how much the estimates missed the sample";
  Real band "By how much they may";
  Real kappa = 1 "The adaptive gain for this step";
  Real unit = 0 "The size of a residual under noise alone";
  Boolean upset "The sample was skipped, or restarted the deadline";
  Boolean due "The adaptive gain is to move";
  Boolean staying "It stays far up";
algorithm
  (longer, rows, residual, band) := predict(d, s0, x0, steps0, t, u);
  if d.slack > 0 then
    // The slope is off by what the noise and the longest step leave in it.
    band := band + driftUnits*d.slack*(d.bound/d.slack)^(1/(d.order + 1))*s.gain.kappa
      *Adaptation.excess(s)*max(longer[1], s.clock.longest)
      + d.bound*Adaptation.scale(d, s)*longer[1]*s.clock.longest^d.order;
  end if;
  if d.corrector == Corrector.Adaptive then
    kappa := Adaptation.usable(d, s, longer);
    for i in last:-1:1 loop
      unit := rows[i]*(d.linear[i]*kappa^i + unit);
    end for;
    unit := d.noise*sqrt(1 + unit);
    s := Adaptation.measureNoise(s, residual/unit);
  end if;
  if not resets then
    // A lag that has built up smoothly is for the adaptive gain to deal with: it is no outlier.
    (s, x, steps, upset) := takeUpset(d, s, x0, steps0, t, u, residual,
      band + abs(s.gain.residual)*unit);
    if upset then
      return;
    end if;
  end if;

  x := correct(d, x0, u, rows, kappa);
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
    s := watch(d, s, steps[1], abs(residual) <= band, true);
  end if;
  if d.corrector == Corrector.Adaptive then
    (s, due) := Adaptation.weigh(s, residual/unit, kappa*d.omega*longer[1]);
    if due then
      (s, staying) := Adaptation.move(d, s, t, longer[1]);
      s.farUpAt := min(s.farUpAt, if staying then t else never);
    end if;
  end if;
end track;
