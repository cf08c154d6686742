within PTDiff;
package Examples "The paper's examples, and two with the sampled block"
  extends PTDiff.Icons.Package;
end Examples;
