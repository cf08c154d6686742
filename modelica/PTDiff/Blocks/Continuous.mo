within PTDiff.Blocks;
block Continuous "The paper's differentiator; exact only under Euler with a very small step"
  import PTDiff.Types.Regularization;
  extends Interfaces.PartialDifferentiator;

  parameter Regularization regularization = Regularization.Auto "When to do without the sign term"
    annotation (Evaluate=true, Dialog(tab="Advanced", group="Solvers with step control"));
  parameter Real timeConstant(unit="s", min=0) =
    min(Tc, 1)/(if order + filterOrder > 1 then 200 else 1000)
    "Of the linear corrector that then ends the transient and tracks"
    annotation (Dialog(tab="Advanced", group="Solvers with step control",
      enable=regularization <> Regularization.Never));
  output Boolean regularized(start=regularization == Regularization.Always, fixed=true)
    "= true, if the block does without the sign term";
protected
  constant Real resolution = 1e-4 "A solver's steps resolve this share of 1 + |u|";
  constant Real never = Internal.never "A time that is not reached";
  parameter Real T = Functions.checkedTimeConstant(timeConstant, rate) "Time constant";
  parameter Real limitGains[n + 1] = Functions.binomialGains(n, zeros(n + 1), 1/T)
    "The linear corrector with all roots at -1/T";
  parameter Real signTerm = if P[n + 1, 1] > 0 then 0 else beta*A[n + 1, 1]
    "Size of the base's sign term in the last state, at a gain of 1";
  parameter Real chatterLimit = bound*min(Tc, 1)/5
    "A chatter of the highest derivative that takes long to work off after Tc";
  parameter Real longestStep = chatterLimit/max(levant[n + 1], signTerm
    *(if redesign and settling > 0 then eta*exp(rate*settling)/(rate*Tc) else 1)^(n + 1 - rho))
    "Euler's step that gives this chatter at the highest gain of a bounded base";
  parameter Real tStart(unit="s", fixed=false) "Start of the simulation";

  Real x[n + 1] "The filter states, then the estimates";
  discrete Real t0(unit="s") "Time of the start or the last reset";
  Real probe(start=0, fixed=true) "The solver's integral of 2*(time - tStart)";
  Real deadline(unit="s") "t0 + Tc, where events are welcome";
  Boolean linear "A linear corrector acts, whatever the residual";
  Boolean limit "It is that of limitGains, and not the layer's";
  Real v = Functions.unitless(u) "The input";
  Real e "Residual";
  Real edge "The corrector is linear up to this |e|";
  Real magnitude "Where the corrector is taken: |e|, or the edge";
  Real share "e over that magnitude";
  Real H[n + 1] "Corrections";
  Real eulerStep "The step of forward Euler; about 0 under any other solver";
  Real bias(start=0, fixed=true) "Mean of share after Tc: near 1 in size if e keeps its sign";
initial equation
  assert(not adapt, "adapt = true is not allowed in Continuous, which takes no samples to measure "
    + "the noise by: use PTDiff.Blocks.Sampled.");
  assert(not abs(cutoff) > 0, "cutoff = " + String(cutoff) + " is not allowed in Continuous, which "
    + "is the paper's system: use PTDiff.Blocks.Derivative or PTDiff.Blocks.Sampled.");
  assert(not abs(wrap) > 0, "wrap = " + String(wrap) + " is not allowed in Continuous, which takes "
    + "no samples to unwrap: use PTDiff.Blocks.Sampled.");
  tStart = time;
  t0 = time;
  for i in 1:filterOrder loop
    x[i] = 0;
  end for;
  x[filterOrder + 1] = if initFromInput then v else z_start[1];
  for i in 2:order + 1 loop
    x[filterOrder + i] = z_start[i];
  end for;
equation
  when restart then
    t0 = time;
  end when;

  // Only Euler's method falls short of this integral.
  der(probe) = 2*(time - tStart);
  when regularization == Regularization.Auto
      and Functions.eulerShortfall(probe, time - tStart, Tc) < 1 then
    regularized = true;
  end when;

  // An event would cut an Euler step short, so nothing below raises one unless regularized.
  deadline = if regularized and redesign then t0 + Tc else never;
  linear = time >= deadline - min(100*T, Tc/2);
  limit = linear and (time < deadline or not layer > 0);
  e = if filterOrder > 0 then x[1] else x[1] - v;
  kappa = noEvent(if redesign and time - t0 < nearly*Tc
    then eta/(rate*(Tc - eta*(time - t0))) else 1);
  edge = noEvent(if redesign and time - t0 >= nearly*Tc then layerEdge
    elseif regularized then resolution*(1 + abs(v)) else 0);
  magnitude = if linear then edge else max(abs(e), edge);
  share = noEvent(if magnitude > 0 then e/magnitude else 0);
  H = noEvent(if limit then limitGains*e
    elseif redesign and time - t0 >= nearly*Tc
    then share*Functions.levantCorrector(n, magnitude, levant)
    else share*Functions.redesignCorrector(n, magnitude, kappa, beta*kappa^(-rho), cQ, A, P));
  assert(not limit or noEvent(Internal.eps*abs(v)/T^order < 1e-5*max(1, bound*min(Tc, 1))),
    "The rounding of u, amplified by timeConstant = " + String(T) + ", would stall this solver: "
    + "use PTDiff.Blocks.Sampled, or raise Tc or timeConstant.");
  eulerStep = noEvent(if time > tStart then time - tStart - probe/(time - tStart) else 0);
  der(bias) = (noEvent(if redesign and L > 0 and not regularized and time - t0 >= nearly*Tc
    then share else 0) - bias)*4/min(Tc, 1);
  Functions.warnOfSolver(getInstanceName(), time, eulerStep,
    noEvent(if regularized or signTerm <= 0 or redesign and time - t0 >= nearly*Tc then never
      else chatterLimit/(signTerm*kappa^(n + 1 - rho))),
    if settling > 0 or not redesign then longestStep else 0, bias,
    noEvent(e/((if time - t0 < Tc then 1e100 else 1e12)*(1 + abs(v)))));
  for i in 1:n loop
    der(x[i]) = x[i + 1] - H[i] - (if i == filterOrder then v else 0);
  end for;
  der(x[n + 1]) = -H[n + 1];
  for i in 1:filterOrder loop
    w[i] = x[i];
  end for;
  for i in 1:order + 1 loop
    z[i] = Functions.unitless(x[filterOrder + i]);
  end for;
  annotation (
    defaultComponentName="differentiator",
    Icon(graphics={Line(points={{-65,55},{-52,-40},{-35,20},{-15,-8},{10,0},{35,0}},
      color={0,0,127}, smooth=Smooth.Bezier)}),
    Documentation(info="<html>
<blockquote><pre>
der(x[i]) = x[i+1] - H[i],    e = z[1] - u
H[i] = kappa^i * (beta*Q*Phi(e/beta) + c*e)[i],   kappa = eta/(alpha*(Tc - eta*t))    t &lt; Tc
H[i] = l[i] * L^(i/(n+1)) * |e|^((n+1-i)/(n+1)) * sign(e)                             afterwards
</pre></blockquote>
<p>This is Theorem 1 of the paper, with n = order + filterOrder and t counted from the start or the
last reset. With a filter (Remark 4) e is the first filter state, and u enters the last one. Inside
<code>layer</code> the corrector after Tc is linear. The block takes no samples, so it has no
<code>noise</code>, <code>recover</code> or <code>converged</code>, and refuses <code>adapt</code>, <code>cutoff</code> and
<code>wrap</code>: for those, use
<a href=\"modelica://PTDiff.Blocks.Sampled\">Sampled</a>.</p>
<h4>Under Euler</h4>
<p>The block is these equations. Use a very small fixed step: the paper's is 1e-7 s. The linear and
Levant bases have a gain that grows without bound towards Tc, which no fixed step follows to the end.
A warning says when the step is too long for the gain, or when the estimates do not converge.</p>
<h4>Under DASSL, or any other solver</h4>
<p>Once converged, the error slides on zero, where a solver with step control stalls. So the block
tells any other solver from Euler by its first steps, sets <code>regularized</code>, and does without the sign
term:</p>
<ul>
<li>The redesigned base is linear for |e| below 1e-4*(1 + |u|).</li>
<li>From 100 time constants before Tc, or from Tc/2 if that is later, the corrector is linear, with all
roots at -1/<code>timeConstant</code>. With a <code>layer</code>, it has the layer's gains after Tc.</li>
</ul>
<p>The estimates are then not exact: the highest derivative lags by (n + 1)*timeConstant, and the
solver's own error adds to that. The solver takes a few steps in each time constant. Where it could not
resolve the input finely enough, the simulation stops and says so. An explicit solver needs a step
below the time constant. <code>regularization</code> overrides the block's choice.</p>
</html>"));
end Continuous;
