within PTDiff;
class UsersGuide "Users' guide"
  annotation (DocumentationClass=true, preferredView="info",
    Icon(graphics={
      Ellipse(extent={{-100,-100},{100,100}}, fillColor={75,138,73}, fillPattern=FillPattern.Solid,
        pattern=LinePattern.None),
      Text(extent={{-80,-80},{80,80}}, textString="i", textColor={255,255,255})}),
    Documentation(info="<html>
<h4>Which block</h4>
<ul>
<li><a href=\"modelica://PTDiff.Blocks.Derivative\">Derivative</a>: the first derivative, with nothing to set.</li>
<li><a href=\"modelica://PTDiff.Blocks.Sampled\">Sampled</a>, or
<a href=\"modelica://PTDiff.Blocks.Clocked\">Clocked</a> on a clocked signal: any order, and all that is
listed below. Like Derivative, they work under any solver.</li>
<li><a href=\"modelica://PTDiff.Blocks.Continuous\">Continuous</a>: the paper's equations. It is exact only
under the Euler solver with a very small step. Under DASSL it turns into a fast linear filter.</li>
</ul>
<h4>What to set</h4>
<p>Set <code>samplePeriod</code> no shorter than the sensor's period, and then one of these:</p>
<ul>
<li><code>cutoff</code>: a fixed linear filter. In a loop, try five times the crossover frequency.</li>
<li><code>adapt=true</code>: the block measures the noise, and its bandwidth follows the signal.</li>
<li><code>L</code>, a bound on derivative <code>order + 1</code>, and the deadline <code>Tc</code>: the
paper's differentiator. Under noise, also set <code>noise</code> to the largest error of a sample.</li>
</ul>
<p><code>y</code> is derivative <code>outputOrder</code>, <b>by default the highest</b>: for a speed at
<code>order=2</code>, set <code>outputOrder=1</code>. Before Tc the estimates may be far off, so switch a
controller on with <code>converged</code>, or at Tc as
<a href=\"modelica://PTDiff.Examples.ClosedLoop\">ClosedLoop</a> does.</p>
<ul>
<li><code>recover=2</code> skips an outlier, and restarts the deadline after a jump.</li>
<li><code>wrap</code> is the period of an angle or a counter that wraps.</li>
<li>With <code>noise</code> and <code>maxAcceleration</code>, <code>z1_low</code> and <code>z1_high</code>
enclose the true first derivative for as long as both bounds hold.</li>
</ul>
<p>The Python package chooses parameters from a log: <code>ptdiff tune log.csv -o Speed.mo</code> writes a tuned
block. Add <code>--crossover</code> with the crossover frequency in Hz if it is to close a loop.</p>
<h4>Warnings and limits</h4>
<p>A run that goes wrong draws a warning with the remedy; the sampled blocks give theirs at the end of the
simulation. Linearization sees no path through a sampled block, and so drops any feedback through it.</p>
<h4>Reference</h4>
<p>R. Aldana-L&oacute;pez, R. Seeber, D. G&oacute;mez-Guti&eacute;rrez, M. T. Angulo and M. Defoort,
&quot;A redesign methodology generating predefined-time differentiators with bounded time-varying
gains&quot;, International Journal of Robust and Nonlinear Control, 2022, doi:10.1002/rnc.6315.
The sampled scheme, its handling of noise, outliers and jumps, the adaptive gain, the layer, the bounded
base and the regularization are ours: measured, not proved. The range is ours too, and proved.</p>
</html>"));
end UsersGuide;
