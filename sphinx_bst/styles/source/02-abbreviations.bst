% Abbreviations that a database may use without defining them.

MACRO {jan} {<jan>}
MACRO {feb} {<feb>}
MACRO {mar} {<mar>}
MACRO {apr} {<apr>}
MACRO {may} {<may>}
MACRO {jun} {<jun>}
MACRO {jul} {<jul>}
MACRO {aug} {<aug>}
MACRO {sep} {<sep>}
MACRO {oct} {<oct>}
MACRO {nov} {<nov>}
MACRO {dec} {<dec>}

%if short
MACRO {acmcs}    {"ACM Comput. Surv."}
MACRO {acta}     {"Acta Inf."}
MACRO {cacm}     {"Commun. ACM"}
MACRO {ibmjrd}   {"IBM J. Res. Dev."}
MACRO {ibmsj}    {"IBM Syst.~J."}
MACRO {ieeese}   {"IEEE Trans. Softw. Eng."}
MACRO {ieeetc}   {"IEEE Trans. Comput."}
MACRO {ieeetcad} {"IEEE Trans. Comput.-Aided Design Integrated Circuits"}
MACRO {ipl}      {"Inf. Process. Lett."}
MACRO {jacm}     {"J.~ACM"}
MACRO {jcss}     {"J.~Comput. Syst. Sci."}
MACRO {scp}      {"Sci. Comput. Programming"}
MACRO {sicomp}   {"SIAM J. Comput."}
MACRO {tocs}     {"ACM Trans. Comput. Syst."}
MACRO {tods}     {"ACM Trans. Database Syst."}
MACRO {tog}      {"ACM Trans. Gr."}
MACRO {toms}     {"ACM Trans. Math. Softw."}
MACRO {toois}    {"ACM Trans. Office Inf. Syst."}
MACRO {toplas}   {"ACM Trans. Prog. Lang. Syst."}
MACRO {tcs}      {"Theoretical Comput. Sci."}
%else
MACRO {acmcs}    {"ACM Computing Surveys"}
MACRO {acta}     {"Acta Informatica"}
MACRO {cacm}     {"Communications of the ACM"}
MACRO {ibmjrd}   {"IBM Journal of Research and Development"}
MACRO {ibmsj}    {"IBM Systems Journal"}
MACRO {ieeese}   {"IEEE Transactions on Software Engineering"}
MACRO {ieeetc}   {"IEEE Transactions on Computers"}
MACRO {ieeetcad} {"IEEE Transactions on Computer-Aided Design of Integrated Circuits"}
MACRO {ipl}      {"Information Processing Letters"}
MACRO {jacm}     {"Journal of the ACM"}
MACRO {jcss}     {"Journal of Computer and System Sciences"}
MACRO {scp}      {"Science of Computer Programming"}
MACRO {sicomp}   {"SIAM Journal on Computing"}
MACRO {tocs}     {"ACM Transactions on Computer Systems"}
MACRO {tods}     {"ACM Transactions on Database Systems"}
MACRO {tog}      {"ACM Transactions on Graphics"}
MACRO {toms}     {"ACM Transactions on Mathematical Software"}
MACRO {toois}    {"ACM Transactions on Office Information Systems"}
MACRO {toplas}   {"ACM Transactions on Programming Languages and Systems"}
MACRO {tcs}      {"Theoretical Computer Science"}
%end
