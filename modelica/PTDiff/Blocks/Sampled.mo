within PTDiff.Blocks;
block Sampled "Differentiator on samples, with the implicit method; works under any solver"
  import PTDiff.Internal.Phase;
  import PTDiff.Internal.Phases;
  extends Interfaces.PartialDifferentiator(takesLimit=true,
    gainTime=max(Tc, releaseTime/Internal.releaseShare) - releaseTime);

  parameter Real samplePeriod(unit="s", min=0) = 1e-3 "Sample period";
  parameter Real startTime(unit="s") = 0 "First sample instant";
  parameter Real noise(min=0) = 0 "Bound on the amplitude of the noise"
    annotation (Dialog(group="Noise"));
  parameter Boolean earlySwitch = false "= true, if the time-varying gain ends once converged"
    annotation (Dialog(group="Noise", enable=redesign), choices(checkBox=true));
  parameter Integer recover(min=0) = 0
    "So many samples in a row outside the band restart the deadline; fewer are set aside; 0 is off"
    annotation (Dialog(group="Noise", enable=redesign));

  Interfaces.BooleanOutput converged(start=false, fixed=true)
    "= true, while the residual stays inside its band"
    annotation (Placement(transformation(extent={{100,-70},{120,-50}})));
  output Integer outliers(start=0, fixed=true) "Samples that recover has set aside";
  output Integer restarts(start=0, fixed=true) "Restarts of the deadline by recover";
protected
  parameter Real h = Functions.checkedPeriod(samplePeriod, noise) "Sample period";
  parameter Real noiseTime = Functions.releaseTime(noise, bound, order) "What a fit needs";
  parameter Real releaseTime = if redesign and noise > 0 then max(noiseTime,
    min(Functions.releaseTime(layer, bound, order), Internal.releaseShare*Tc/1.01)) else 0
    "What a fit is given: more for a wide layer, as far as Tc has room";
  parameter Boolean acquires = releaseTime > 0
    and not Functions.asksForRedesign(base, k, {alpha, betaFactor, rho, Tf, r, theta, c, b})
    "A fit starts at the first sample, in place of the redesign";
  parameter Internal.Design design(order=order, nf=filterOrder, recover=recover,
    earlySwitch=earlySwitch, Tc=Tc, gainTime=gainTime, releaseTime=releaseTime, dwell=noiseTime/2,
    alpha=rate, beta=beta, eta=eta, rho=rho, bound=bound, noise=noise, layerEdge=layerEdge,
    redesign=redesign, acquires=acquires,
    pace=if not redesign then 0 elseif settling > 0 then max(rate, 3/settling) else rate,
    slack=noise + Functions.layerLag(n, filterOrder, l, layer)) "The numbers that the phases need";

  discrete Internal.State s "What the block remembers beside its arrays";
  discrete Real x[n + 1](each start=0, each fixed=true) "Filter states, then divided differences";
  discrete Real steps[order + 2](each start=0, each fixed=true) "The latest steps, newest first";
  discrete Real R[order + 1, order + 2](each start=0, each fixed=true) "Factor of the fit";
  discrete Real estimates[order + 1](each start=0, each fixed=true) "z at the sample";
  discrete Real gain(start=1, fixed=true) "kappa at the sample";
  Boolean resets(start=false, fixed=true) "The reset input has risen since the last sample";
  Boolean wasHigh(start=false, fixed=true) "The reset input at the last sample";
initial equation
  assert(recover >= 0, "recover = " + String(recover) + " is not allowed: it must be at least 0.");
  assert(releaseTime <= Internal.releaseShare*Tc, "Tc = " + String(Tc)
    + " is unreachable with noise = " + String(noise) + ": the least Tc that works is "
    + String(1.01*releaseTime/Internal.releaseShare) + ".", AssertionLevel.warning);
algorithm
  when sample(startTime, h) then
    resets := s.started and restart and not wasHigh;
    wasHigh := restart;
    if resets and acquires then
      // First, so that this sample starts the new fit.
      s := Phases.restart(design, s, time);
      resets := false;
    end if;

    if not s.started then
      x := cat(1, zeros(filterOrder), z_start);
      x[filterOrder + 1] := if initFromInput then u else z_start[1];
      s := Phases.start(design, s, time, u);
    elseif Phases.isPause(s, time) then
      (s, x, steps) := Phases.acquireAfterPause(design, s, x, steps, time, u);
    elseif s.phase == Phase.Acquiring or s.phase == Phase.Recovering then
      (s, x, steps, R) := Phases.acquire(design, s, x, steps, time, u, resets, levant, R);
    elseif s.phase == Phase.Tracking then
      (s, x, steps) := Phases.track(design, s, x, steps, time, u, resets, levant);
    else
      (s, x, steps) := Phases.redesign(design, s, x, steps, time, u, cQ, A, P);
    end if;

    if resets then
      s := Phases.restart(design, s, time);
    end if;
    estimates := Phases.estimate(design, s, x, steps, time);
    gain := Phases.kappa(design, s, time);
    // OpenModelica 1.16 cannot assign s or x once an equation makes an output an alias of a part.
    converged := s.converged;
    outliers := s.outliers;
    restarts := s.restarts;
  end when;
equation
  z = if s.started then estimates else z_start;
  for i in 1:filterOrder loop
    w[i] = if s.started then x[i] else 0;
  end for;
  kappa = gain;
  when terminal() then
    assert(outliers + restarts == 0, "Samples outside the band, set aside: " + String(outliers)
      + (if restarts > 0 then ". Restarts of the deadline: " + String(restarts) + ", the last at t = "
      + String(s.lastRestart) + ". Unless the signal jumped, L or noise is too small." else "."),
      AssertionLevel.warning);
  end when;
  annotation (
    defaultComponentName="differentiator",
    Icon(graphics={Line(points={{-80,70},{-62,70},{-62,-45},{-44,-45},{-44,5},{-26,5},{-26,-28},
      {-8,-28},{-8,-20},{80,-20}}, color={0,0,127})}),
    Documentation(info="<html>
<blockquote><pre>
x[i] = pre(x[i]) + samplePeriod*(x[i+1] - H[i](e)),    e = x[1] - u
</pre></blockquote>
<p>This is backward Euler on the equations of
<a href=\"modelica://PTDiff.Blocks.Continuous\">Continuous</a>, solved for e at each sample, with the
sign term set-valued. It does not chatter, and without noise the first derivative is within
L*samplePeriod/2 from two samples after Tc on. The outputs are the derivatives, at the sample, of the
polynomial that x describes. They are held until the next sample, and reset is read at the samples.
The numbers are those of the ptdiff FMU's implicit method.</p>
<h4>Phases</h4>
<ul>
<li><b>Acquiring.</b> With <code>noise</code> above 0, a least-squares polynomial through all samples
so far moves each estimate only as far as they demand. It starts at the first sample, and kappa stays
1. A warning names the least Tc where there is not time for it.</li>
<li><b>The redesign.</b> The paper's time-varying gain runs without noise. It also runs before the fit
if you set <code>base</code>, <code>k</code> or another parameter of the gain or the base. Above
order + filterOrder = 1, <code>Auto</code> is the linear base, which does not amplify a steep start,
unless you give <code>k</code>.</li>
<li><b>Tracking.</b> Levant's corrector follows by Tc. Inside <code>layer</code> it is linear: smoother
under noise, at the price of an error like that from a noise of that size.</li>
<li><b>Recovering.</b> With <code>recover</code> above 0, a sample outside the band is set aside, and so
many in a row restart the deadline. <code>outliers</code> and <code>restarts</code> count both, and one
warning at the end sums them up.</li>
</ul>
</html>"));
end Sampled;
