within PTDiff;
package Icons "Icons"
end Icons;
