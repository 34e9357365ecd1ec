class T:
    courant=10; vert=0.1; shear=0.0; vconv=0.9; usweeps="fb"; ksweeps="fb"; ptol=0.2; pmax=4; skew=0.9; rot=0.0; prelax=1.0
    kcourant=10; kvert=0.0; ktime=0.5; etime=0.5; cmu=0.5; kprod=0.0; extrap=0
