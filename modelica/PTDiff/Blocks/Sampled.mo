within PTDiff.Blocks;
block Sampled "Differentiator on samples, with the implicit method; works under any solver"
  extends Interfaces.PartialDifferentiator(gainTime=max(Tc, noiseTime/0.9) - noiseTime);

  parameter Real samplePeriod(unit="s", min=0) = 1e-3 "Sample period";
  parameter Real startTime(unit="s") = 0 "First sample instant";
  parameter Real noise(min=0) = 0 "Bound on the amplitude of the noise"
    annotation (Dialog(group="Noise"));
  parameter Boolean earlySwitch = false "= true, if the time-varying gain ends once converged"
    annotation (Dialog(group="Noise", enable=redesign), choices(checkBox=true));

  Interfaces.BooleanOutput converged(start=false, fixed=true)
    "= true, while the residual stays inside its band"
    annotation (Placement(transformation(extent={{100,-70},{120,-50}})));
protected
  type Phase = enumeration(Alone, Redesign, Limit, Release) "Which corrector acts";
  constant Real eps = 2.220446049250313e-16 "Relative spacing of floating-point numbers";
  parameter Real h = Functions.checkedPeriod(samplePeriod, noise) "Sample period";
  parameter Real bound = max(L, mu) "Bound used after Tc";
  parameter Real noiseTime = Functions.releaseTime(noise, bound, order) "Duration of the release";
  parameter Real reach = bound*h^(order + 1) "What L builds up in one step";
  parameter Real pace = if settling > 0 then max(rate, 3/settling) else rate
    "The rate that a step must be short against";
  parameter Real growth = 2^(order + 1) "How much extrapolation amplifies noise";

  discrete Real x[n + 1](each start=0, each fixed=true) "Filter states, then divided differences";
  discrete Real gain(start=1, fixed=true) "kappa at the sample";
  discrete Real gainEnd(start=0, fixed=true) "End of the time-varying gain, on the Tc clock";
  discrete Real releaseStart(start=0, fixed=true) "Start of the release, on the Tc clock";
  discrete Real releaseLength(start=0, fixed=true) "Duration of the release";
  discrete Real push(start=0, fixed=true) "Largest last correction while the residual is calm";
  discrete Real residual(start=0, fixed=true) "By how much the estimates missed the sample";
  discrete Real floorNoise(start=0, fixed=true) "Noise, with that of rounding";
  Integer count(start=-1, fixed=true) "Samples since the start or the last reset";
  Integer calm(start=0, fixed=true) "Samples for which the residual has been inside its band";
  Integer limitLeft(start=0, fixed=true) "Samples that the limit still needs";
  Boolean stepped(start=false, fixed=true) "A second sample has been taken";
  Boolean wasHigh(start=false, fixed=true) "The reset input at the last sample";
  Phase phase(start=Phase.Alone, fixed=true) "Which corrector acts";
initial equation
  assert(not redesign or noiseTime <= 0.9*Tc, "Tc = " + String(Tc) + " is unreachable with noise = "
    + String(noise) + ": the least Tc that works is " + String(1.01*noiseTime/0.9) + ".",
    AssertionLevel.warning);
algorithm
  when sample(startTime, h) then
    if count < 0 then
      x := cat(1, zeros(filterOrder), z_start);
      x[filterOrder + 1] := if initFromInput then u else z_start[1];
    else
      count := count + 1;
      stepped := true;
      residual := sum(x[filterOrder + 1 + j]*h^j for j in 0:order) - u;

      // The limit kappa -> infinity takes over for rounding's release, or a step too long to follow.
      if phase == Phase.Redesign then
        if eps*abs(u) > noise and 2^order*eps*abs(u) > reach
            and (count + n + 1)*h + Functions.releaseTime(eps*abs(u), bound, order) >= Tc then
          gainEnd := 0;
          releaseLength := Functions.releaseTime(eps*abs(u), bound, order);
        end if;
        if gainEnd <= 0 or 2*(n + 1)*pace*gain*h*nearly > 1 then
          phase := Phase.Limit;
          limitLeft := n + 1;
        end if;
      end if;

      if phase == Phase.Limit then
        x := Functions.deadbeatStep(n, filterOrder, x, u, h);
      elseif phase == Phase.Release then
        x := Functions.levantStep(n, filterOrder, x, u, h, levant,
          max(1, releaseLength/(count*h - releaseStart))^(order + 1));
      else
        x := Functions.redesignStep(n, filterOrder, x, u, h, gain, beta*gain^(-rho), cQ, A, P);
      end if;

      floorNoise := noise + growth*eps*(abs(u)
        + (if order > 0 then abs(time*x[min(filterOrder + 2, n + 1)]) else 0));
      if abs(residual) <= 2.5*floorNoise + 1.5*reach + growth*min(floorNoise, growth*reach) then
        calm := calm + 1;
      else
        calm := 0;
        push := 0;
      end if;
      converged := calm > order and calm*h >= nearly*noiseTime/2;
      push := max(push, abs(x[n + 1] - pre(x[n + 1]))/h);
      limitLeft := max(limitLeft - 1, 0);

      if phase == Phase.Redesign and (count*h >= gainEnd or earlySwitch and converged)
          or phase == Phase.Limit and count*h >= gainEnd and limitLeft == 0 then
        // A gain that has held the residual is where the release starts from.
        releaseStart := count*h - (if phase == Phase.Redesign and converged
          then releaseLength*min(0.5, max(push/levant[n + 1], 1)^(-1/(order + 1))) else 0);
        phase := Phase.Release;
      end if;
    end if;

    if count < 0 or restart and not wasHigh then
      count := 0;
      calm := 0;
      push := 0;
      converged := false;
      phase := if redesign then Phase.Redesign else Phase.Alone;
      gainEnd := nearly*gainTime;
      releaseLength := noiseTime;
    end if;
    wasHigh := restart;
    gain := if (phase == Phase.Redesign or phase == Phase.Limit) and count*h < gainEnd
      then eta/(rate*(gainTime - eta*count*h)) else 1;
  end when;
equation
  kappa = gain;
  for i in 1:filterOrder loop
    w[i] = x[i];
  end for;
  z = if count < 0 then z_start
    else Functions.derivatives(order, x[filterOrder + 1:n + 1], if stepped then h else 0);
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
polynomial that x describes. They are held until the next sample, and reset is read at the samples.</p>
<p>With <code>noise</code> above 0 the time-varying gain ends before Tc, and the gain then comes down
gradually, so that the noise it amplified is gone by Tc. A warning names the least Tc where there is
not time for that. The numbers are those of the ptdiff FMU's implicit method.</p>
</html>"));
end Sampled;
