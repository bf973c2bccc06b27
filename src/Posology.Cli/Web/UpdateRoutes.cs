using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Posology.Cli.Commands;
using Posology.Configuration;

namespace Posology.Cli.Web;

/// <summary>Handing a trial its data, and saying how they are read.</summary>
internal sealed class UpdateRoutes(TrialPages pages, DoubleClicks forms, HeldUploads uploads, Interviews interviews)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        forms
            .Map(routes, "/trial/{name}/update", (name, request) =>
                request.Field("do") == "map" ? Propose(name, request) : Update(name, request)
            )
            .WithMetadata(UploadLimit.Export);
        forms.Map(routes, "/trial/{name}/remap", Remap);
    }

    private IResult Update(string name, HttpRequest request) =>
        pages.Enter(name, "update", request, () => UpdateForm(request));

    private TrialForm UpdateForm(HttpRequest request)
    {
        var upload = uploads.Receive(request);
        var export = uploads.Require(upload, request);
        string? date = request.Field("as-of");
        string? reason = request.Field("reason");
        bool proceed = request.Field("proceed") is not null;
        return new(
            record => record.Update(new(export) { AsOf = Common.Date(date), Proceed = proceed }, reason),
            IfRepeat: "These data were handed in last time, with the same date and reason."
        )
        {
            // To proceed is to decide without the patients who are still awaited, so it matters who they are.
            DependsOnAssignments = proceed,
            Content = [upload?.Key, date, reason, $"{proceed}"],
            IfRefused = "If the file is laid out differently from what the study expects, press Propose a mapping.",
            Upload = upload,
        };
    }

    private IResult Propose(string name, HttpRequest request)
    {
        HeldUpload? upload = null;
        TrialReply reply;
        try
        {
            upload = uploads.Receive(request);
            var export = uploads.Require(upload, request);
            var study = pages.Record(name).Read().Study;
            var (mapping, notice) = interviews.Begin(upload!, export, study);
            reply = new(notice) { Mapping = mapping };
        }
        catch (InvalidInputException refusal)
        {
            reply = TrialReply.Refused(refusal);
        }

        return pages.Reply(name, request, reply with { Sent = SentForm.Of("update", request), Upload = upload });
    }

    // The mapping's form carries the update's fields and upload, so that the update can follow without retyping.
    private IResult Remap(string name, HttpRequest request)
    {
        var form = new TrialForm(
            record => record.Remap(Interviews.Settled(request, record.Read().Study)),
            IfRepeat: "This mapping is already in force."
        );
        var (reply, isRecorded) = pages.Outcome(name, "update", request, () => form);
        reply = isRecorded
            ? reply.Adding("The data have not been handed in yet. Press Preview or Update the record.")
            : reply with
            {
                Mapping = Interviews.Sent(request),
            };
        return pages.Reply(
            name,
            request,
            reply with
            {
                Sent = SentForm.Of("update", request),
                Upload = uploads.Receive(request),
            }
        );
    }
}
