using Posology.Designs;
using Posology.Designs.Demo;
using Posology.Designs.Escalation;
using Posology.Designs.GenOneTwo;
using Posology.Designs.UBoin;
using Posology.Reports.Documents;

namespace Posology.Reports.Sections;

/// <summary>The articles behind a report's designs.</summary>
internal static class References
{
    private static readonly (Func<BuiltInDesign, bool> Applies, string Text)[] All =
    [
        (
            Uses<TiteCrm>,
            "Cheung YK, Chappell R. Sequential designs for phase I clinical trials with late-onset toxicities. "
                + "Biometrics 2000;56:1177–1182."
        ),
        (
            Uses<Mtpi2>,
            "Guo W, Wang SJ, Yang S, Lynn H, Ji Y. A Bayesian interval dose-finding design addressing Ockham's "
                + "razor: mTPI-2. Contemporary Clinical Trials 2017;58:23–33."
        ),
        (
            Uses<Boin12>,
            "Lin R, Zhou Y, Yan F, Li D, Yuan Y. BOIN12: "
                + "Bayesian optimal interval phase I/II trial design for utility-based dose finding in immunotherapy "
                + "and targeted therapies. JCO Precision Oncology 2020;4:1393–1402."
        ),
        (
            Uses<I3Plus3>,
            "Liu M, Wang SJ, Ji Y. The i3+3 design for phase I clinical trials. "
                + "Journal of Biopharmaceutical Statistics 2020;30:294–304."
        ),
        (
            design => design is not GenOneTwoDesign && !Uses<ThreePlusThree>(design),
            "Liu S, Yuan Y. Bayesian optimal interval designs for phase I clinical trials. "
                + "Journal of the Royal Statistical Society C 2015;64:507–523."
        ),
        (
            _ => true,
            "Morris TP, White IR, Crowther MJ. Using simulation studies to evaluate statistical methods. "
                + "Statistics in Medicine 2019;38:2074–2102."
        ),
        (
            Uses<Blrm>,
            "Neuenschwander B, Branson M, Gsponer T. Critical aspects of the Bayesian approach to phase I cancer "
                + "trials. Statistics in Medicine 2008;27:2420–2439."
        ),
        (
            design => Uses<Crm>(design) || Uses<TiteCrm>(design),
            "O'Quigley J, Pepe M, Fisher L. Continual reassessment method: "
                + "a practical design for phase 1 clinical trials in cancer. Biometrics 1990;46:33–48."
        ),
        (
            design => design.UsesSurvival,
            "Royston P, Parmar MKB. Restricted mean survival time: "
                + "an alternative to the hazard ratio for the design and analysis of randomized trials with a "
                + "time-to-event outcome. BMC Medical Research Methodology 2013;13:152."
        ),
        (
            design => design.Escalation?.Titration is not null,
            "Simon R, Freidlin B, Rubinstein L, Arbuck SG, Collins J, Christian MC. "
                + "Accelerated titration designs for phase I clinical trials in oncology. "
                + "Journal of the National Cancer Institute 1997;89:1138–1147."
        ),
        (
            Uses<ThreePlusThree>,
            "Storer BE. Design and analysis of phase I clinical trials. Biometrics 1989;45:925–937."
        ),
        (
            design => design is GenOneTwoDesign,
            "Thall PF, Zang Y, Yuan Y. Generalized phase I-II designs to increase long term therapeutic success "
                + "rate. Pharmaceutical Statistics 2023."
        ),
        (
            design => design is ThreeStageDesign,
            "Yang CH, Thall PF, Lin R. DEMO: dose exploration, monitoring, and optimization using a biological "
                + "mediator for clinical outcomes. Annals of Applied Statistics 2025;19(4). doi 10.1214/25-AOAS2099."
        ),
        (
            Uses<TiteBoin>,
            "Yuan Y, Lin R, Li D, Nie L, Warren KE. Time-to-event Bayesian optimal interval design to accelerate "
                + "phase I trials. Clinical Cancer Research 2018;24:4921–4930."
        ),
        (
            design => design.Escalation?.Backfill is not null,
            "Zhao Y, Yuan Y, Korn EL, Freidlin B. Backfilling patients in phase I dose-escalation trials using "
                + "Bayesian optimal interval design (BOIN). Clinical Cancer Research 2024;30:673–679."
        ),
        (
            design => design is UBoinDesign,
            "Zhou Y, Lee JJ, Yuan Y. "
                + "A utility-based Bayesian optimal interval (U-BOIN) phase I/II design to identify the optimal "
                + "biological dose for targeted and immune therapies. Statistics in Medicine 2019;38:S5299–S5316."
        ),
    ];

    public static Bullets Of(IReadOnlyList<BuiltInDesign> designs) =>
        new([.. All.Where(reference => designs.Any(reference.Applies)).Select(reference => reference.Text)]);

    private static bool Uses<T>(BuiltInDesign design) => design.Escalation?.Method is T;
}
