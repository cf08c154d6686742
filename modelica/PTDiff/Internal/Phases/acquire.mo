within PTDiff.Internal.Phases;
function acquire "Fit all samples so far, and move each output only as far as they demand"
  extends partialPhase;
  input Boolean resets "= true, if the Tc clock restarts at this sample";
  input Real R0[:, :] "Factor of the fit before the sample";
  output Real R[size(R0, 1), size(R0, 2)] = R0 "Factor of the fit after the sample";
protected
  Integer last = size(x0, 1) "Number of states";
  Real release = s0.startUp.releaseTime/s0.gain.kappa "The time that the fit is given";
  Real z[size(R0, 1)] "Estimates";
  Real predicted = u "The fit at the sample, before it has seen it";
  Real spread "Its standard deviation under noise of size 1";
  Real band = 0 "By how much it may miss";
  Real miss = 0 "By how much it does, over what noise alone would explain";
  Boolean paused = s0.startUp.fitCount == 2 and steps0[1] > max(release, gapSteps^2*(t - s0.clock.t))
    "The first step was a pause, which only this one can show";
  Boolean waits = d.cutoff > 0 and d.maxKappa < never
    "A fit that lags must still span the fastest filter's time, or that runs away with any hum";
  Real unit "The size of a miss under noise alone";
  Boolean checked "The fit could predict the sample";
  Boolean known "The noise is known";
  Boolean upset = false "The sample was skipped, or restarted the deadline";
  Boolean lags = false "Under adapt or cutoff, the fit has stopped predicting";
algorithm
  if paused then
    x[d.nf + 1:last] := Differences.toDerivatives(x0[d.nf + 1:last], steps0, 0);
    steps := zeros(size(steps0, 1));
    s.clock.longest := 0;
  end if;
  if paused or resets or s.startUp.fitCount == 0 then
    (s, x, steps) := jumpTo(d, s, x, steps, t, u);
    s := Machine.onFirstOfFit(d, s);
    return;
  elseif s.startUp.fitCount == 1 then
    R := LeastSquares.ofOneSample(d.order + 1);
  end if;

  if d.linear then
    s := Counts.lookFor(d, s, u, t - s.clock.t);
  end if;
  checked := LeastSquares.isDetermined(R);
  known := Adaptation.knowsNoise(d, s);
  if checked then
    (predicted, spread) := LeastSquares.derivative(s0, R, 0, t, d.order);
    band := fitBand(d, s, x0, steps0, t, u, spread);
    unit := d.unit*sqrt(1 + spread^2);
    if waits then
      band := band + abs(s.gain.residual)*unit; // A lag that has built up smoothly is no upset.
    end if;
    if d.linear then
      miss := (predicted - u)/unit;
      s := Adaptation.measureNoise(d, s, miss);
    end if;
    if known then
      (s, x, steps, upset) := takeUpset(d, s, x0, steps0, t, u, predicted - u, band);
    end if;
    if upset then
      if s0.screen.misses > 0 and abs(predicted - u - s0.screen.miss) <= band
          and s.restarts > s0.restarts then
        s.startUp.trusting := false; // The old fit was sound, so this sample may be wild.
      end if;
      return;
    elseif d.linear then
      (s, lags) := Adaptation.fitLags(d, s, miss);
    end if;
    if waits and (t - s.startUp.fitOrigin)*d.maxKappa < nearly*fitShare*s.startUp.releaseTime then
      lags := false;
    elseif lags then
      // Raise the gain until the fit has had its time.
      s.gain.pending := max(fitShare*release/(t - s.startUp.fitOrigin) - 1, 0);
      s := Adaptation.move(d, s, t, t - s.clock.t, slopeOf(d, x0));
    end if;
    if lags or known and isReady(d, s, R, t) then
      (s, x, steps) := handOver(d, s, x0, steps0, t, u, R);
      return;
    end if;
  end if;
  (s, R) := LeastSquares.including(s, R, t, u);

  steps := stepsWith(steps0, t - s.clock.t);
  if s.phase == Phase.Recovering and checked then
    x := correct(d, x0, u, BackwardEuler.rowSteps(d.nf, steps), Adaptation.usable(d, s, steps));
    z := Differences.toDerivatives(x[d.nf + 1:last], steps, 0);
  else
    x := zeros(last);
    z := estimate(d, s, x0, steps0, t);
    z[1] := u;
  end if;
  s := watch(d, move(s, t, u, steps[1]), steps[1], abs(predicted - u) <= band or not known,
    false);
  // A fit is believed once it has predicted a sample: one of its first may have been wild.
  if LeastSquares.isDetermined(R) and (checked or s.startUp.trusting)
      and Adaptation.knowsNoise(d, s) then
    z := confine(d, s, R, z, d.unit*Adaptation.excess(s) + rounding(d, x0, t, u));
  end if;
  x[d.nf + 1:last] := Differences.toDifferences(z, steps);
end acquire;
