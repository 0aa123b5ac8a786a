import java.util.{Timer, TimerTask}
import org.apache.spark.graphx._
import org.apache.spark.{SparkConf, SparkContext}

/** Arguments: FILE SOURCE ROUNDS SECONDS TASK...
  * Prints "task milliseconds answer" for each task. The last is stopped after SECONDS, and then has the answer NaN.
  */
object GraphXBench {
  def load(lines: org.apache.spark.rdd.RDD[String]): Graph[Int, Double] = {
    val edges = lines.filter(!_.startsWith("#")).map { line =>
      val (first, second) = (line.indexOf('\t'), line.lastIndexOf('\t'))
      def number(from: Int, to: Int) = java.lang.Long.parseLong(line, from, to, 10)
      Edge(number(0, first), number(first + 1, second), number(second + 1, line.length).toDouble)
    }
    val graph = Graph.fromEdges(edges, 1).cache()
    graph.vertices.count()
    graph
  }

  def userPageRank(graph: Graph[Int, Double], rounds: Int): Double = {
    var ranks = graph
      .outerJoinVertices(graph.outDegrees)((_, _, degree) => degree.getOrElse(0))
      .mapTriplets(edge => 1.0 / edge.srcAttr, TripletFields.Src)
      .mapVertices((_, _) => 1.0)
      .cache()
    for (_ <- 1 to rounds) {
      val inflow = ranks.aggregateMessages[Double](edge => edge.sendToDst(edge.srcAttr * edge.attr), _ + _, TripletFields.Src)
      val before = ranks
      ranks = ranks.mapVertices((_, _) => 0.15).joinVertices(inflow)((_, jump, sum) => jump + 0.85 * sum).cache()
      ranks.edges.foreachPartition(_ => ())
      before.unpersist()
    }
    ranks.vertices.values.max()
  }

  def sumOfDistances(graph: Graph[Int, Double], source: Long): Double =
    graph
      .mapVertices((id, _) => if (id == source) 0.0 else Double.PositiveInfinity)
      .pregel(Double.PositiveInfinity, activeDirection = EdgeDirection.Out)(
        (_, distance, offer) => math.min(distance, offer),
        edge => if (edge.srcAttr + edge.attr < edge.dstAttr) Iterator((edge.dstId, edge.srcAttr + edge.attr)) else Iterator.empty,
        math.min)
      .vertices.values.filter(!_.isInfinite).sum()

  def answer(task: String, graph: Graph[Int, Double], source: Long, rounds: Int): Double = task match {
    case "pagerank"   => graph.staticPageRank(rounds).vertices.values.max() / graph.numVertices
    case "closures"   => userPageRank(graph, rounds / 2)
    case "components" => graph.connectedComponents().vertices.filter { case (id, label) => id == label }.count().toDouble
    case "paths"      => sumOfDistances(graph, source)
    case "triangles"  => graph.triangleCount().vertices.values.map(_.toDouble).sum() / 3
  }

  def main(args: Array[String]): Unit = {
    val Array(path, source, rounds, seconds) = args.take(4)
    val conf = new SparkConf().setMaster("local[2]").setAppName("graph")
    GraphXUtils.registerKryoClasses(conf.set("spark.shuffle.compress", "false").set("spark.memory.fraction", "0.8"))
    val sc = new SparkContext(conf)
    // The JVM compiles the hot code on a small graph first.
    val sample = load(sc.parallelize((0 until 100000).map(n => s"${n % 5000}\t${n * 7919L % 4999}\t1"), 2))
    for (task <- args.drop(4)) answer(task, sample, 0, 4)

    def report(task: String)(run: => Double): Unit = {
      val began = System.nanoTime()
      val timer = new Timer(true)
      if (task == args.last) timer.schedule(new TimerTask {
        def run(): Unit = { println(s"$task ${(System.nanoTime() - began) / 1e6} NaN"); Runtime.getRuntime.halt(0) }
      }, seconds.toLong * 1000)
      val result = run
      timer.cancel()
      println(s"$task ${(System.nanoTime() - began) / 1e6} $result")
    }
    lazy val graph = load(sc.textFile(path).coalesce(2))
    report("load")(graph.numEdges.toDouble)
    val loaded = sc.getPersistentRDDs.keySet
    for (task <- args.drop(4)) {
      report(task)(answer(task, graph.cache(), source.toLong, rounds.toInt))
      for ((id, rdd) <- sc.getPersistentRDDs if !loaded(id)) rdd.unpersist(blocking = true)
    }
    sc.stop()
  }
}
