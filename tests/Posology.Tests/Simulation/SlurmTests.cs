using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Posology.Tests.Simulation;

/// <summary>Against a real one-node cluster, started on loopback for the test.</summary>
public sealed class SlurmTests : Scratch
{
    [Fact]
    public void ClusterRunsGiveTheSameBytesAsLocalOnes()
    {
        Effort.SkipUnlessFull();
        var munge = Require("munged");
        var controller = Require("slurmctld");
        var node = Require("slurmd");
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "Starting a Slurm node needs root.");
        (string, string) configuration = ("SLURM_CONF", Configure());
        Finish(Start(Require("mungekey"), ["-c", "-k", At("munge.key")])).Succeeded();
        List<Process> daemons =
        [
            Start(
                munge,
                [
                    "-F",
                    "--force",
                    $"--key-file={At("munge.key")}",
                    $"--socket={At("munge.sock")}",
                    $"--pid-file={At("munged.pid")}",
                    $"--seed-file={At("munge.seed")}",
                ]
            ),
        ];
        try
        {
            Assert.True(SpinWait.SpinUntil(() => File.Exists(At("munge.sock")), TimeSpan.FromSeconds(30)));
            daemons.AddRange(Start(controller, ["-D", "-c"], configuration), Start(node, ["-D"], configuration));
            daemons.ForEach(daemon => daemon.BeginErrorReadLine());
            Assert.True(
                SpinWait.SpinUntil(
                    () => Finish(Start("sinfo", ["-h", "-o", "%t"], configuration)).Output.Trim() == "idle",
                    TimeSpan.FromMinutes(1)
                )
            );

            string study = Write(
                "study.toml",
                StudyText("name = \"it's $(a) `name`\"", "[calibration.search]\ncutoffs.toxicity = [0.5, 0.8]")
            );
            string[] commands = ["simulate", "calibrate"];
            var submissions = commands
                .Select(command =>
                    Launch(
                        [
                            command,
                            study,
                            "--trials",
                            "120",
                            "--slurm",
                            "--shards",
                            "3",
                            "--wait",
                            "--out",
                            $"cluster {command}",
                        ],
                        configuration
                    )
                )
                .ToList();
            foreach (var (command, submission) in commands.Zip(submissions))
            {
                Assert.Contains("Submitted job", Finish(submission).Succeeded(), StringComparison.Ordinal);
                Run(command, study, "--trials", "120", "--out", At(command)).Succeeded();
                AssertSameResults(command, $"cluster {command}");
            }

            AssertResubmissionsKeepApart(study, configuration);
            Finish(Launch(["simulate", study, "--slurm", "--sbatch=--partition=absent"], configuration))
                .Refused("Slurm refused", "partition");
        }
        finally
        {
            foreach (var daemon in daemons)
            {
                daemon.Kill(entireProcessTree: true);
                daemon.WaitForExit(TimeSpan.FromSeconds(10));
                daemon.Dispose();
            }
        }
    }

    [Theory]
    [InlineData("42\n", "42")]
    [InlineData("42;cluster\n", "42")]
    [InlineData("Maintenance on the 3rd.\nBalance:\n1500\n42\nGood luck.\n", "42")]
    [InlineData("Submitted batch job 42\r\n", "42")]
    [InlineData("Your 3 jobs are over the limit.\n", null)]
    public void AJobsNumberIsFoundAmongASitesBanner(string output, string? job) =>
        Assert.Equal(job, Posology.Cli.Slurm.JobIn(output));

    private void AssertResubmissionsKeepApart(string study, (string, string) configuration)
    {
        string first = Assert.Single(Directory.GetDirectories(At("cluster simulate/slurm")));
        string read = File.ReadAllText(Path.Combine(first, "study.toml"));
        string other = Write("other.toml", StudyText("cutoffs.toxicity = 0.9"));
        Finish(Launch(["simulate", other, "--slurm", "--sbatch=--hold", "--out", "cluster simulate"], configuration))
            .Succeeded();
        Assert.Equal(read, File.ReadAllText(Path.Combine(first, "study.toml")));

        File.Delete(Path.Combine(first, "shard-2", "shard.json"));
        File.Delete(At("cluster simulate/doses.csv"));
        string[] again =
        [
            "simulate",
            study,
            "--trials",
            "120",
            "--slurm",
            "--shards",
            "3",
            "--wait",
            "--out",
            "cluster simulate",
        ];
        Assert.Contains("(1 shard)", Finish(Launch(again, configuration)).Succeeded(), StringComparison.Ordinal);
        AssertSameResults("simulate", "cluster simulate");
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    // Slurm's daemons listen on the address of the host's name, so that must be loopback.
    private string Configure()
    {
        string host = Dns.GetHostName().Split('.')[0];
        string address = Finish(Start(Require("getent"), ["ahostsv4", host])).Output.Split(' ')[0];
        Assert.SkipUnless(
            address.StartsWith("127.", StringComparison.Ordinal),
            "The host's name must resolve to loopback."
        );
        return Write(
            "slurm.conf",
            $"""
            ClusterName=test
            SlurmctldHost={host}({address})
            SlurmctldPort={FreePort()}
            SlurmdPort={FreePort()}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser=root
            AuthInfo=socket={At("munge.sock")}
            StateSaveLocation={Directory.CreateDirectory(At("state")).FullName}
            SlurmdSpoolDir={Directory.CreateDirectory(At("spool")).FullName}
            SlurmctldPidFile={At("slurmctld.pid")}
            SlurmdPidFile={At("slurmd.pid")}
            SlurmdParameters=config_overrides
            ProctrackType=proctrack/linuxproc
            MailProg=/bin/true
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            NodeName={host} NodeAddr={address} CPUs=2
            PartitionName=main Nodes=ALL Default=YES State=UP

            """
        );
    }
}
