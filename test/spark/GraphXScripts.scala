import org.apache.spark.graphx._
import org.apache.spark.graphx.lib.ShortestPaths
import org.apache.spark.{SparkConf, SparkContext}
import scala.io.Source

/** Runs the scripts of a file on GraphX. A line is `vertices;edges;steps`, each a list of comma-separated tuples.
  * It prints a line for each step: the graph after an operator, or the pairs that a query gives.
  */
object GraphXScripts {
  type G = Graph[Int, Int]

  val directions = Array(EdgeDirection.Out, EdgeDirection.In, EdgeDirection.Either, EdgeDirection.Both)
  val strategies = Array("EdgePartition1D", "EdgePartition2D", "RandomVertexCut", "CanonicalRandomVertexCut")

  /** Null for a name that is no operator. */
  def operator(sc: SparkContext, graph: G, name: String, k: Int): G = name match {
    case "mapVertices"     => graph.mapVertices((id, attr) => (attr * k + id.toInt) % 97)
    case "mapEdges"        => graph.mapEdges(edge => (edge.attr + k * edge.srcId.toInt + edge.dstId.toInt) % 97)
    case "mapTriplets"     => graph.mapTriplets(edge => (edge.srcAttr + 2 * edge.dstAttr + edge.attr) % 97)
    case "reverse"         => graph.reverse
    case "subgraph"        => graph.subgraph(edge => (edge.attr + edge.dstAttr + k) % 7 > 0, (id, attr) => (attr + id + k) % 9 > 0)
    case "removeSelfEdges" => graph.removeSelfEdges()
    case "partitionBy"     => graph.partitionBy(PartitionStrategy.fromString(strategies(k % 4)))
    case "groupEdges"      => graph.partitionBy(PartitionStrategy.RandomVertexCut).groupEdges((a, b) => (a + b) % 97)
    case "canonical"       => graph.convertToCanonicalEdges((a, b) => (a + b) % 97)
    case "mask"            => graph.mask(graph.subgraph(edge => (edge.srcId + k * edge.dstId) % 6 > 0, (id, _) => id != k % 16))
    case "joinVertices" =>
      graph.joinVertices(sc.parallelize((0 until 6).map(n => ((k + 3L * n) % 19, n)), 2))((_, attr, n) => (2 * attr + n) % 97)
    case "outerJoinVertices" => graph.outerJoinVertices(graph.outDegrees)((_, attr, degree) => (attr + degree.getOrElse(50)) % 97)
    case "aggregate" =>
      val sums = graph.aggregateMessages[Int](
        edge => if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.attr) else if (edge.attr % 2 > 0) edge.sendToSrc(edge.dstAttr),
        _ + _)
      graph.joinVertices(sums)((_, attr, sum) => (attr + sum + 1) % 97)
    case "pregel" =>
      graph.pregel(k, 1 + k % 3, directions(k % 4))(
        (_, attr, message) => (attr + message) % 97,
        edge => (edge.srcAttr + edge.dstAttr) % 4 match {
          case 0 => Iterator((edge.dstId, edge.attr))
          case 1 => Iterator((edge.srcId, edge.dstAttr))
          case _ => Iterator.empty
        },
        _ + _)
    case _ => null
  }

  def query(graph: G, name: String, k: Int): VertexRDD[_] = name match {
    case "degrees"            => Seq(graph.outDegrees, graph.inDegrees, graph.degrees)(k % 3)
    case "collectNeighborIds" => graph.collectNeighborIds(directions(k % 3)).mapValues(_.sorted.mkString("/"))
    case "collectNeighbors"   => graph.collectNeighbors(directions(k % 3)).mapValues(_.map(n => s"${n._1}=${n._2}").sorted.mkString("/"))
    case "collectEdges" =>
      graph.collectEdges(directions(k % 3)).mapValues(_.map(e => s"${e.srcId}>${e.dstId}=${e.attr}").sorted.mkString("/"))
    case "components" => graph.connectedComponents().vertices
    case "strong"     => graph.stronglyConnectedComponents(100).vertices
    case "triangles"  => graph.triangleCount().vertices
    case "landmarks" =>
      val landmarks = graph.vertices.keys.takeOrdered(2).toSeq
      ShortestPaths.run(graph, landmarks).vertices.mapValues(_.map(n => s"${n._1}=${n._2}").toSeq.sorted.mkString("/"))
    case "pageRank" => graph.staticPageRank(12, 0.7).vertices
    case "personalized" =>
      graph.staticPersonalizedPageRank(graph.edges.map(_.srcId).min(), 12, 0.7).vertices
  }

  def listed(records: Array[String]): String = records.sorted.mkString(" ")

  def main(args: Array[String]): Unit = {
    val sc = new SparkContext(new SparkConf().setMaster("local[2]").setAppName("scripts").set("spark.shuffle.compress", "false"))
    for (line <- Source.fromFile(args(0)).getLines()) {
      val Array(vertices, edges, steps) = line.split(';').map(_.split(' ').toSeq.map(_.split(',')))
      var graph: G = Graph(
        sc.parallelize(vertices.map(v => (v(0).toLong, v(1).toInt)), 2),
        sc.parallelize(edges.map(e => Edge(e(0).toLong, e(1).toLong, e(2).toInt)), 2),
        7)
      for (Array(name, k) <- steps) Option(operator(sc, graph, name, k.toInt)) match {
        case Some(next) =>
          graph = next.cache()
          val pairs = graph.vertices.map(v => s"${v._1}:${v._2}").collect()
          val triplets = graph.triplets.map(e => s"${e.srcId}:${e.srcAttr}>${e.dstId}:${e.dstAttr}=${e.attr}").collect()
          println(listed(pairs ++ triplets))
        case None => println(listed(query(graph, name, k.toInt).map(v => s"${v._1}:${v._2}").collect()))
      }
    }
    sc.stop()
  }
}
