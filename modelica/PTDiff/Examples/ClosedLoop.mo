within PTDiff.Examples;
model ClosedLoop "A PD controller that is switched on at Tc"
  extends Icons.Example;
  parameter Real Tc(unit="s") = 0.5 "Deadline of the differentiator";
  parameter Real noise(min=0) = 0 "Amplitude of the noise on the measured position";
  Real position(start=1, fixed=true) "Measured position of a unit mass";
  Real velocity(start=2, fixed=true) "Its velocity, which is not measured";
  Real force "Control force";
  Blocks.Sampled differentiator(Tc=Tc, L=25, noise=noise, z_start={0, 1e6})
    "Velocity estimator"
    annotation (Placement(transformation(extent={{20,-10},{40,10}})));
equation
  der(position) = velocity;
  der(velocity) = force;
  differentiator.u = position + noise*sin(1e6*time^2);
  force = if time >= Tc then -4*differentiator.z[1] - 4*differentiator.z[2] else 0;
  annotation (
    experiment(StopTime=6, Interval=1e-2, Tolerance=1e-8),
    Documentation(info="<html>
<p>The velocity estimate starts a million off. Since it is exact by Tc, the controller is simply
switched on then, and the transient never reaches the plant. L bounds the acceleration.</p>
<p>Set <code>noise</code> to 1e-3 to see the same with a noisy sensor.</p>
</html>"));
end ClosedLoop;
