using Posology.Configuration;
using Posology.Trials;

namespace Posology.Designs.Escalation;

/// <summary>Reads an escalation method's own settings.</summary>
internal sealed class MethodReader(
    SettingsReader table,
    Protocol protocol,
    EscalationMethod method,
    double target,
    double eliminationCutoff
)
{
    private bool boundsMtd;

    public Boin Boin { get; private set; } = new(target);

    /// <summary>A sweep may change the method, so every method's table is read if it is there.</summary>
    public IEscalationRule Read()
    {
        bool isTable =
            method
            is EscalationMethod.Boin
                or EscalationMethod.Mtpi2
                or EscalationMethod.I3Plus3
                or EscalationMethod.Table
                or EscalationMethod.TiteBoin;
        if (isTable || table.Has("bound_mtd"))
            boundsMtd = table.Flag(
                "bound_mtd",
                false,
                "Select no dose whose estimate is above BOIN's de-escalation boundary"
            );
        Boin = new(target) { BoundsMtd = boundsMtd };

        var boin = Part("boin", method == EscalationMethod.Boin, ReadBoin);
        var interval = Part<TargetInterval?>(
            "interval",
            method is EscalationMethod.Mtpi2 or EscalationMethod.I3Plus3,
            own => TargetInterval.Read(own, target)
        );
        var ownTable = Part("table", method == EscalationMethod.Table, own => OwnTable.Read(own, target, boundsMtd));
        var crm = Part("crm", method is EscalationMethod.Crm or EscalationMethod.TiteCrm, own =>
            Crm.Read(own, protocol.DoseCount, target)
        );
        var titeCrm = Part("tite_crm", method == EscalationMethod.TiteCrm, own => TiteCrm.Read(own, crm!));
        var blrm = Part("blrm", method == EscalationMethod.Blrm, own => Blrm.Read(own, protocol, target));
        var boin12 = Part("boin12", method == EscalationMethod.Boin12, own =>
            Boin12.Read(own, Boin, new(target, eliminationCutoff), protocol.Limits.MinResponse)
        );
        return method switch
        {
            EscalationMethod.Mtpi2 => new Mtpi2(target, interval.GetValueOrDefault()) { BoundsMtd = boundsMtd },
            EscalationMethod.I3Plus3 => new I3Plus3(target, interval.GetValueOrDefault()) { BoundsMtd = boundsMtd },
            EscalationMethod.Table => ownTable!,
            EscalationMethod.TiteBoin => new TiteBoin(Boin),
            EscalationMethod.Crm => crm!,
            EscalationMethod.TiteCrm => titeCrm!,
            EscalationMethod.Blrm => blrm!,
            EscalationMethod.Boin12 => boin12!,
            _ => boin!,
        };
    }

    private T? Part<T>(string key, bool isUsed, Func<SettingsReader, T> read) =>
        isUsed || table.Has(key) ? read(table.Table(key)) : default;

    private Boin ReadBoin(SettingsReader own) =>
        new(target)
        {
            StaysAtOneOfThree = own.Flag("stay_at_1_of_3", false, "Stay at 1 toxicity in 3, as 3+3 does"),
            GoesDownAtTwoOfSix = own.Flag("down_at_2_of_6", false, "De-escalate at 2 in 6, as 3+3 does"),
            BoundsMtd = boundsMtd,
        };
}
