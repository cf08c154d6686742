within PTDiff.Examples;
model Example1d "The paper's Example 1d: filtering of large noise"
  extends Utilities.PartialExample1(signal(sigma=0.5),
    differentiator(order=0, filterOrder=1, L=1.78, z_start={10}));
  annotation (
    experiment(StopTime=1.2, Interval=1e-7, __Dymola_Algorithm="Euler"),
    __OpenModelica_simulationFlags(s="euler"),
    Documentation(info="<html>
<p>Plot <code>differentiator.y</code> against <code>signal.y</code> and <code>signal.exact</code>. The
paper prints L = 1, but at order 0 L bounds the first derivative, which reaches 1.775.</p>
<p>Simulate with Euler. The interval of 1e-7 s is the paper's step, and the result file holds every
step; an interval of 1e-5 s gives the same transient in a hundredth of the time and space.</p>
</html>"));
end Example1d;
