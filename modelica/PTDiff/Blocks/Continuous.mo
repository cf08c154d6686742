within PTDiff.Blocks;
block Continuous "The paper's differentiator; needs fixed-step Euler with a very small step"
  extends Interfaces.PartialDifferentiator;
protected
  Real x[n + 1] "The filter states, then the estimates";
  discrete Real t0(unit="s") "Time of the start or the last reset";
  Real e "Residual";
  Real H[n + 1] "Corrections";
initial equation
  t0 = time;
  for i in 1:filterOrder loop
    x[i] = 0;
  end for;
  x[filterOrder + 1] = if initFromInput then u else z_start[1];
  for i in 2:order + 1 loop
    x[filterOrder + i] = z_start[i];
  end for;
equation
  when restart then
    t0 = time;
  end when;
  // An event would cut an Euler step short, so nothing below raises one.
  e = if filterOrder > 0 then x[1] else x[1] - u;
  kappa = noEvent(if redesign and time - t0 < nearly*Tc
    then eta/(rate*(Tc - eta*(time - t0))) else 1);
  H = noEvent(if redesign and time - t0 >= nearly*Tc then Functions.levantCorrector(n, e, levant)
    else Functions.redesignCorrector(n, e, kappa, beta*kappa^(-rho), cQ, A, P));
  for i in 1:n loop
    der(x[i]) = x[i + 1] - H[i] - (if i == filterOrder then u else 0);
  end for;
  der(x[n + 1]) = -H[n + 1];
  for i in 1:filterOrder loop
    w[i] = x[i];
  end for;
  for i in 1:order + 1 loop
    z[i] = x[filterOrder + i];
  end for;
  annotation (
    defaultComponentName="differentiator",
    Icon(graphics={Line(points={{-80,70},{-60,-60},{-35,5},{-5,-22},{30,-20},{80,-20}},
      color={0,0,127}, smooth=Smooth.Bezier)}),
    Documentation(info="<html>
<blockquote><pre>
der(x[i]) = x[i+1] - H[i],    e = z[1] - u
H[i] = kappa^i * (beta*Q*Phi(e/beta) + c*e)[i],   kappa = eta/(alpha*(Tc - eta*t))    t &lt; Tc
H[i] = l[i] * L^(i/(n+1)) * |e|^((n+1-i)/(n+1)) * sign(e)                             afterwards
</pre></blockquote>
<p>This is Theorem 1 of the paper, with n = order + filterOrder and t counted from the start or the
last reset. With a filter (Remark 4) e is the first filter state, and u enters the last one.</p>
<p>Once converged, the error slides on zero, where a solver with step control stalls. Use Euler with
a fixed step: the paper's is 1e-7 s. The linear and Levant bases have a gain that grows without bound
towards Tc, which no fixed step follows to the end. For any other solver, and for those bases, use
<a href=\"modelica://PTDiff.Blocks.Sampled\">Sampled</a>.</p>
</html>"));
end Continuous;
